10 dim a(3,3), b(3,3)
20 for k = 1 to 3
30 mat read a
40 mat b = inv(a)
50 print det
60 next k
70 data .1,.2,.3, .4,.5,.6, .7,.8,.9
80 data 2e12,3e12,5e12, 7,11,13, 9e-9,14e-9,18e-9
90 data 1e15,0,0, 0,2e-15,0, 1,1,4
99 end
