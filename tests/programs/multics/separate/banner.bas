100 print "banner"
110 end
