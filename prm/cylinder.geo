// The channel and the cylinder of Schaefer and Turek's benchmark, in curved quadrilaterals: a ring
// inside a square around the cylinder, and eight blocks around that.
DefineConstant[ around = 3, radial = 2, beside = 2, ahead = 1, wake = 10 ];

xs[] = {0, 0.1, 0.3, 2.2};
ys[] = {0, 0.1, 0.3, 0.41};
nx[] = {ahead, around, wake};
ny[] = {beside, around, beside};

// Point 1 + i + 4 j is at xs[i], ys[j]. Curves of that number run along x, and 20 more along y.
For j In {0:3}
  For i In {0:3}
    Point(1 + i + 4*j) = {xs[i], ys[j], 0};
  EndFor
EndFor
For j In {0:3}
  For i In {0:2}
    p = 1 + i + 4*j;
    Line(p) = {p, p + 1};
    Transfinite Curve{p} = nx[i] + 1 Using Progression (i == 2 ? 5^(1/(wake - 1)) : 1);
    q = 1 + j + 4*i;
    Line(20 + q) = {q, q + 4};
    Transfinite Curve{20 + q} = ny[i] + 1;
  EndFor
EndFor
For j In {0:2}
  For i In {0:2}
    p = 1 + i + 4*j;
    If (p != 6)
      Curve Loop(p) = {p, 21 + p, -(p + 4), -(20 + p)};
      Plane Surface(p) = {p};
    EndIf
  EndFor
EndFor

Point(50) = {0.2, 0.2, 0};
corners[] = {6, 7, 11, 10};
sides[] = {6, 27, -10, -26};
For k In {0:3}
  Point(51 + k) = {0.2 - 0.05*Cos(Pi/4 + k*Pi/2), 0.2 - 0.05*Sin(Pi/4 + k*Pi/2), 0};
  Line(61 + k) = {51 + k, corners[k]};
EndFor
For k In {0:3}
  Circle(51 + k) = {51 + k, 50, 51 + (k + 1) % 4};
  Curve Loop(51 + k) = {61 + k, sides[k], -(61 + (k + 1) % 4), -(51 + k)};
  Plane Surface(51 + k) = {51 + k};
EndFor
Transfinite Curve{51:54} = around + 1;
Transfinite Curve{61:64} = radial + 1 Using Progression 1.5;
Transfinite Surface{:};
Recombine Surface{:};

Physical Curve("inlet") = {21, 25, 29};
Physical Curve("outlet") = {24, 28, 32};
Physical Curve("walls") = {1:3, 13:15};
Physical Curve("cylinder") = {51:54};
Physical Surface("fluid") = Surface{:};

Mesh.ElementOrder = 4;
