100 rem Arguments go by reference, and may be one variable
110 a=1\b=2\call "swap":a,b\call "swap":(a),b+0\print a;b
120 call "twice":a,a\print a
130 i=1\v(1)=4\call "element":i,v(i),v()\print i;v(1);v(2)
140 s$="x"\call "join":s$,s$,t$()\print s$;t$(1)
150 dim m(3,3)\call "shape":m(,),m(,)\mat print m;
160 def fnk(x)=k*x+1
170 def fnc$(s$)
180 c=c+1\fnc$=s$&str$(c)
190 fnend
200 k=2\call "apply":fnk,k\call "apply":sqr,k\call "relay":fnc$,chr$\print c
210 file #1:"*"\write #1:7,8\reset #1:0\call "take":#1\read #1:x\print x
220 def fnu
230 k=9\fnu=1
240 fnend
250 call "show":k,(fnu),fnk
260 end
270 sub "show":x,y,fnn
280 print x;y
290 subend
300 sub "swap":x,y
310 t=x\x=y\y=t
320 subend
330 sub "twice":x,y
340 x=x+1\y=y*10
350 subend
360 sub "element":i,e,w()
370 i=2\e=e+1\w(1)=w(1)+1
380 subend
390 sub "join":a$,b$,c$()
400 a$=a$&b$\b$=b$&"y"\c$(1)=a$
410 subend
420 sub "shape":p(,),q(,)
430 mat p=con(1,2)\mat q=p+q
440 subend
450 sub "apply":fnf,k
460 k=4\print fnf(9)
470 subend
480 sub "relay":fna$,fnb$
490 print fna$("a");\call "last":fna$\print fnb$(65)
500 subend
510 sub "last":fnz$
520 print fnz$("a");
530 subend
540 sub "take":#5
550 read #5:x\print x;
560 subend
