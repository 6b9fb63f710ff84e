// Gmsh input for the box (0, 2 pi)^dim, whose cells follow a circle or cylinder of radius 2 around
// its center with 4 * cells arcs. The loops of the blocks outside the circle run clockwise.
DefineConstant[dim = 2, cells = 2];

Point(100) = {Pi, Pi, 0};
radii[] = {1, 2, Pi * Sqrt(2)};
For ring In {0:2}
  For i In {0:3}
    angle = (2 * i + 1) * Pi / 4;
    Point(1 + 4 * ring + i) = {Pi + radii[ring] * Cos(angle), Pi + radii[ring] * Sin(angle), 0};
  EndFor
EndFor

For i In {0:3}
  next = (i + 1) % 4;
  Line(1 + i) = {1 + i, 1 + next};
  Circle(5 + i) = {5 + i, 100, 5 + next};
  Line(9 + i) = {9 + i, 9 + next};
  Line(13 + i) = {1 + i, 5 + i};
  Line(17 + i) = {5 + i, 9 + i};
EndFor

Curve Loop(9) = {1:4};
Plane Surface(9) = {9};
For i In {0:3}
  next = (i + 1) % 4;
  Curve Loop(1 + i) = {13 + i, 5 + i, -(13 + next), -(1 + i)};
  Curve Loop(5 + i) = {5 + i, 17 + next, -(9 + i), -(17 + i)};
  Plane Surface(1 + i) = {1 + i};
  Plane Surface(5 + i) = {5 + i};
EndFor

Transfinite Curve{1:20} = cells + 1;
Transfinite Surface{1:9};
Recombine Surface{1:9};
If (dim == 3)
  Extrude {0, 0, 2 * Pi} { Surface{1:9}; Layers{1}; Recombine; }
EndIf
