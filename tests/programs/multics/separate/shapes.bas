100 sub "area":w,h,a
110 a=w*h
120 subend
130 sub "square":s,a
140 call "area":s,s,a
150 subend
