10 input w
20 on w goto 100,200,300,400,500,600,700
100 print "FINE";rnd\stop
200 dim a(1)\print a(w)\stop
300 goto 300
400 call "tree": 60
410 goto 400
500 print usr$;" ";cnt;arg$(2);" ";dat$\stop
600 call "fail"
610 goto 610
700 print fnt(60)\stop
800 def fnt(n)
810 if n=0 then 830
820 fnt=fnt(n-1)+fnt(n-1)
830 fnend
999 end
