10 dim v(3)
20 mat read v
30 data 4,1,7
40 call "largest": v(), m
50 print using "largest -##.#", m
60 end
100 sub "largest": a(), r
110 r = a(1)
120 for i = 2 to 3 \ r = max(r, a(i)) \ next i
130 subend
