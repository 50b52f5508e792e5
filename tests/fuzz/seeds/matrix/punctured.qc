# The first block column is not sent
5 3 8
0 7 3 -1 1
2 0 -1 5 4
6 -1 0 0 2

0 1 1 1 1
