100 rem The smallest limit holds, wherever it stands
110 print "start"
120 x=1-x\goto 120
130 time 100
140 time .1
150 end
