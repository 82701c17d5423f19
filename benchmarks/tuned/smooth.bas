10 rem smooth a series, in a sub that is told its length
20 dim a(4000), b(4000)
30 input r
40 read n
50 data 4000
60 for i=1 to n
70 let a(i)=mod(i*i,101)
80 next i
90 for t=1 to r
100 call "pass": a(), b(), n
110 call "pass": b(), a(), n
120 next t
130 print int(a(2000)*100)
140 end
200 sub "pass": x(), y(), n
210 for i=2 to n-1
220 let y(i)=.25*x(i-1)+.5*x(i)+.25*x(i+1)+.001
230 next i
240 subend
