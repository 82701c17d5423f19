10 REM RUN clears the variables and closes the files
20 PRINT N;W;S$(2,2);V(20)
25 ERASE S$:DIM S$(1):S$(1)="flat":PRINT S$(1)
30 RUN "LAST"
