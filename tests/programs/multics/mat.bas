100 rem Array algebra and new bounds
110 dim a(2,2),b(4,4),c(4,4),v(2),w(5),s$(2),t$(5)
120 data 1,2,3,4,5,6
130 mat read a,v\print det
140 mat b=a\mat c=a+b\mat c=c-a\mat c=(c(1,2))*c\mat print c;
150 mat b=b*b\mat b=trn(b)\mat print b,
160 mat c=inv(a)\mat print c;\print det
170 mat w=a*v\mat print w;\mat w=v*a\mat w=trn(w)\mat print w
180 mat x=v*w\mat a(1,1)=v*v\print x;a(1,1)
190 mat b=con(2,2)\mat c=inv(b)\print det
200 mat b=zer(1,7)\mat c=idn(2,2)\mat w=con\mat print b;c;w;
210 s$(2)="s"\mat t$=s$\mat s$=nul$(1)\mat print t$;\print len(s$(1))
220 end
