100 rem Two pools, read independently
110 read a$,b$,n,v(n),c$
120 print a$;"/";b$;"/";c$;n;v(2)
130 reset
140 mat read m(2,2),s$(2)
150 mat print m;s$;
160 stop
170 data 2,New York,"12",-3.5,
180 data 4,"A, ""b""",5
190 dim m(3,3)
200 end
