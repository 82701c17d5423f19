100 rem String functions and change
110 a$="migration"
120 print len(a$);pos(a$,"i",3);pos(a$,"i");pos(a$,"",1);pos(a$,"m",0);pos(a$,"n",10)
130 print seg$(a$,3,5);"/";seg$(a$,-1,2.9);"/";seg$(a$,8,99);"/";seg$(a$,5,4);"/"
140 print sst$(a$,3,5);"/";mid$(a$,0,2);"/";left$(a$,99);"/";right$(a$,2);"/";left$(a$,-1)
150 print tst("1 2e 1");tst("");tst("1x");val(" - 1 2.5");str$(5);str$(-.5);"/"
160 print asc(A);asc(uca);asc(sp);asc(qt);asc(nl);asc(dc4);asc(gra);asc());asc(,);asc(7)
170 print chr$(65.9);chr$(128+66);chr$(-61)
180 change "Hi" to v\print v(0);v(1);v(2)
190 v(0)=3\v(3)=33\change v to w$(2)\print w$(2)
200 change "A" to v bit 3\print v(0);v(1);v(2);v(3)
210 v(0)=2\v(1)=15\v(2)=15\change v to b$ bit 4
220 change b$ to v\print len(b$);v(1)
230 end
