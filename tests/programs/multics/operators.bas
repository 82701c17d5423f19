100 rem Precedence, assignment and comparison
110 print -2^2;2^3^2;2^-1;2*-3;1-2-3;12/2/3;2+3*4^2;--2;0^0;(-2)^3
120 let a=b=7\i=2\i=a(i)=5
130 print a;b;i;a(2);a(5);a(2.9)
140 a$=b$(1)="ab"&"c"+"d"\a$=a$&a$\print a$;b$(1)
150 for x=1 to 3
160 if x<2 then 170\print " >=";
170 if x>2 goto 180\print " <=";
180 if x=2 then 190\print " <>";
190 if x<=2 then 200\if x=<2 then 200\print " >";
200 if x>=2 then 210\if x=>2 then 210\print " <";
210 if x<>2 then 220\if x><2 then 220\print " =";
220 print\next x
230 if "a"<>"a  " then 250\if "Z">="a" then 250\if "ab"<="a" then 250
240 print "padded, by code"
250 end
