100 rem Routines in other source files
110 call "area":3,4,a\print a
120 call ">udd>lib>shapes$square":5,a\print a
130 call "banner"
140 n$="banner"\call n$
150 n$="shapes$area"\call n$:1,2,a\print a
160 call "plotter_":a,v(),n$
170 end
