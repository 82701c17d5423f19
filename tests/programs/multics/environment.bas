100 rem Command arguments, the clock, the user and randomize
110 print cnt;arg$(1);"/";arg$(2.5);"/";arg$(3);"/"
120 print dat$;" ";clk$;" ";usr$;sgn(tim+1)
130 randomize
140 x=rnd\if abs(x-.45914)<.00001 then 160\if x<0 then 160\if x>=1 then 160
150 print "another sequence"
160 end
