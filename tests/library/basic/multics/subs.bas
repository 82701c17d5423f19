10 sub "tree": n
20 if n=0 then 50
30 call "tree": n-1
40 call "tree": n-1
50 subend
60 sub "fail"
70 return
80 subend
