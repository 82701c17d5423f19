100 rem Runaway recursion ends the whole process
110 print "start"
120 call "again"
130 print "never"
140 end
150 sub "again"
160 call "again"
170 subend
