100 rem Functions on one line and on several
110 x=5\r=6\print fna(2);fnp;fnq();fna$("ab",2);x
120 print fnf(5);fng(12,18);r;fnt(3);fnz;"[";fnz$;"]"
130 g=1\print g+fnb+g
140 def fna(y)=x+y
150 def fnp=3
160 def fnq()=fnp+1
170 def fna$(s$,n),i
180 for i=1 to n\fna$=fna$&s$\next i
190 n=0
200 fnend
210 def fnf(n)
220 fnf=1\if n<2 then 230\fnf=n*fnf(n-1)
230 fnend
240 def fng(x,y)r
250 gosub 270\x=y\y=r\if r<>0 then 250
260 fng=x\goto 280
270 r=mod(x,y)\return
280 fnend
290 def fnt(n)i
300 for i=1 to n\fnt=fnt+1+fnt(n-1)\next i
310 fnend
320 def fnz
330 fnend
340 def fnz$
350 fnend
360 def fnb
370 g=2\fnb=10
380 fnend
390 end
