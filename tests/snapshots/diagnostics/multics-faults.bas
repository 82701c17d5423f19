10 call "s": 1, 2
20 mat a = b *
30 next i
40 end
50 sub "s": x
60 subend
