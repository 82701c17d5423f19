10 rem Each sub fails, and its caller goes on.
20 dim v(3)
30 mat input v
40 call "s0": v()
41 call "s1": v()
42 call "s2": v()
43 call "s3": v()
44 call "s4": v()
45 call "s5": v()
46 call "s6": v()
47 call "s7": v()
48 call "s8": v()
49 call "s9": v()
50 call "s10": v()
60 mat v = con(2)
70 print v(2)
80 end
100 sub "s0": v()
110 mat print v \ print "went on"
120 subend
100 sub "s1": v()
110 mat print using "-#", v \ print "went on"
120 subend
100 sub "s2": v()
110 mat v = zer \ print "went on"
120 subend
100 sub "s3": v()
110 mat v = con \ print "went on"
120 subend
100 sub "s4": v()
110 mat w = v \ print "went on"
120 subend
100 sub "s5": v()
110 mat w = v + v \ print "went on"
120 subend
100 sub "s6": v()
110 mat w = (2) * v \ print "went on"
120 subend
100 sub "s7": v()
110 mat x = v * v \ print "went on"
120 subend
100 sub "s8": v()
110 mat read v \ print "went on"
115 data 1
120 subend
100 sub "s9": v()
110 mat input v \ print "went on"
120 subend
100 sub "s10": v()
110 file #1: "*" \ mat write #1: v \ print "went on"
120 subend
