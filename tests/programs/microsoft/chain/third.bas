10 REM RUN clears the variables and closes the files
20 PRINT N;W;S$(2,2);V(20)
30 RUN "LAST"
