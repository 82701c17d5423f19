100 rem Runs text that it has written
110 linput e$\if e$="" then 130
120 call "save":e$\call "basic":"sum.basic"\goto 110
130 end
140 sub "save":e$
150 file #1:"sum.basic"\scratch #1\print #1:"1 print ";e$\print #1:"2 end"
160 subend
