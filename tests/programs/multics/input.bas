100 rem Replies, retries and saved items
110 input n,a(n),s$\print n;a(2);s$;"/"
120 input #0:s$,\input t$,\linput u$,v$\print s$;t$;u$;v$
130 dim m(2,2),v(5)
140 mat input m(1,2),v\print num;m(1,2);v(3)
150 mat input v\print num
160 mat input v(1),\input x\mat linput l$(2)\print x;l$(1);l$(2)
170 print "last";
180 input x
190 print "never"
200 end
