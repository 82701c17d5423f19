100 rem Loops, on and gosub
110 for i=1 to 3\print i;\next i\print i
120 for i=5 to 1\print "never"\next i\print i
130 n=2\for x=1 to 0 step -.25\n=0\print x;\next x\print
140 n=2\for i=1 to n\n=9\next i\print i
150 for i=1.9 to 3\on i gosub 240,250\print "back";\next i\print
160 on 2.7 goto 280,170
170 on 1 then 180
180 j=7\goto 200
190 for j=1 to 8
200 print j;
210 next j\print
220 gosub 260\print d
230 gosub 280
240 print "one";\return
250 print "two";\return
260 d=d+1\if d=10000 then 270\gosub 260
270 return
280 stop
290 print "never"
300 end
