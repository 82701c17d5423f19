100 rem An error ends only the sub in which it happens
110 for n=1 to 29\call "fail":n,sin\next n
120 print "the caller goes on"
130 end
140 sub "one":x
150 subend
160 sub "fail":n,fnp
170 def fnb
180 fnend
190 file #1:"*"
200 on n goto 210,220,230,240,250,260,270,280,290,300,310,320,330,340,350,360,370,380,390,400,410,420,430,440,450,460,470,480,490
210 x=v(11)\goto 500
220 on 0.9 goto 500
230 return\goto 500
240 read x\goto 500
250 s$="x"\for i=1 to 12\s$=s$&s$\next i\goto 500
260 goto 99
270 goto 180
280 x=val("-")\goto 500
290 print fnu(1);fnu$\goto 500
300 print fnp(1,2)+fnp("a")\goto 500
310 margin 4096\goto 500
320 write #1:"a"\margin #1:5\goto 500
330 write #1:1\print #1:1\goto 500
340 linput #1:s$\goto 500
350 file #1:"<outside"\goto 500
360 print #2:1\goto 500
370 print #1:1\x=lof(#1)\goto 500
380 write #1:1\reset #1:2\goto 500
390 mat v=zer(11)\goto 500
400 change "twelve chars" to v\goto 500
410 mat w=con(2)\mat v=v+w\goto 500
420 print using "",1\goto 500
430 print using "##",1\goto 500
440 print #1:"x"\reset #1\input #1:x\goto 500
450 file #1:":t tty_ a"\goto 500
460 call "one"\goto 500
470 call "one":"a"\goto 500
480 s$="none"\call s$\goto 500
490 for k=1 to 0\goto 500
500 print "no error";n
510 subend
