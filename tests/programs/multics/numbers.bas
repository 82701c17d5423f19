100 rem The three forms of a number, and the numeric functions
110 print 134217727;134217728;999999.4;999999.6;1234567.5;-0
120 print .000125;.0001255;1.25e-7;1/3;-2/3;1e9;.09999996
130 print abs(-3);int(-2.5);sgn(-4);sgn(0);sqr(2);4*atn(1);exp(1)
140 print sin(1);cos(1);tan(1);cot(1);log(10);clg(1000)
150 print mod(7,3);mod(-7,3);mod(7,-3);mod(7,0);mod(5.5,2);max(1,9,4);min(3,-1);max(2)
160 print rnd;rnd;rnd;rnd
170 setdigits 12\print 1/3
180 end
