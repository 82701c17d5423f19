100 rem Each entry starts afresh; subs recurse
110 read a\x=rnd\call "fresh"\call "fresh"\read b\print a;b;rnd
120 call "tree":3,n\print n
130 call "down":10000,d\print d
140 for i=1 to 2\read n$\call n$&"ne":i\next i
150 data 1,2,o,">udd>ni"
160 end
170 sub "fresh"
180 read d\print v;d;rnd\v=1\stop
190 data 7
200 subend
210 sub "tree":d,n
220 for i=1 to d\n=n+1\call "tree":d-1,n\next i
230 subend
240 sub "down":k,d
250 if k=0 then 260\d=d+1\call "down":k-1,d
260 subend
10 sub "one":i
20 print "one";i
30 subend
10 sub "nine":i
20 print "nine";i
30 subend
