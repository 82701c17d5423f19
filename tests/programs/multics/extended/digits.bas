100 rem Extended precision
110 print 2^62+1;9007199254740993-9007199254740992;1/3
120 setdigits 18\print 1/3,sqr(2)
130 setdigits 20
140 call "plain":2/3
150 file #1:"big"\write #1:2^62+1\reset #1:0\read #1:x\print x-2^62
160 dim a(2,2),b(2,2)\mat read a\mat b=inv(a)\mat a=a*b\print det;a(1,1);a(1,2)
170 data 2,1,0,2
180 for i=1 to 2 step .5\v(i)=max(i,1.25)+mod(7,4)+fna(i)\next i\print v(1);v(2)
190 def fna(x)=int(x)+abs(x-1)*sgn(i)
200 input x\print using "-##################",x\print val("1234567890123456789")
210 end
220 sub "plain":x
230 print x
240 subend
