100 rem Without --allow-system no process is started
110 print "start"
120 call "basic":"sum.basic"
130 end
