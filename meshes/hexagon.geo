// A regular hexagon of side 5 m in 540 triangles, graded toward the edges, where the hogging yield line
// forms. A uniform mesh of as many elements reads 16.6 to 16.9 kN/m2.
Point(7) = {0, 0, 0};
For i In {1:6}
  Point(i) = {5 * Cos(i * Pi / 3), 5 * Sin(i * Pi / 3), 0};
EndFor
For i In {1:6}
  Line(i) = {i, i % 6 + 1};
  Line(10 + i) = {i, 7};
EndFor
For i In {1:6}
  Curve Loop(i) = {i, 11 + i % 6, -(10 + i)};
  Plane Surface(i) = {i};
  Transfinite Surface{i} = {7, i, i % 6 + 1} Alternate;
EndFor
Transfinite Curve{1:6} = 7;
Transfinite Curve{11:16} = 9 Using Progression 1.4;
Physical Curve("walls") = {1:6};
Physical Surface("slab") = {1:6};
