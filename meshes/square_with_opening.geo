// A 5 m square with a central 1 m opening: eight blocks of square quads, 384 in all.
stops[] = {0, 2, 3, 5};
For i In {0:3}
  For j In {0:3}
    Point(1 + i + 4 * j) = {stops[i], stops[j], 0};
  EndFor
EndFor
For i In {0:2}
  For j In {0:3}
    Line(100 + i + 4 * j) = {1 + i + 4 * j, 2 + i + 4 * j};
    Line(200 + j + 4 * i) = {1 + j + 4 * i, 5 + j + 4 * i};
    Transfinite Curve{100 + i + 4 * j, 200 + j + 4 * i} = 4 * (stops[i + 1] - stops[i]) + 1;
  EndFor
EndFor
For i In {0:2}
  For j In {0:2}
    If (i != 1 || j != 1)
      k = i + 4 * j;
      Curve Loop(1 + k) = {100 + k, 201 + k, -(104 + k), -(200 + k)};
      Plane Surface(1 + k) = {1 + k};
    EndIf
  EndFor
EndFor
Transfinite Surface{:};
Recombine Surface{:};
Physical Curve("walls") = {100:102, 112:114, 200:208:4, 203:211:4};
Physical Surface("slab") = Surface{:};
