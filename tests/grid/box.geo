// Gmsh input for a box of equal cells. Set the constants with -setnumber.
DefineConstant[dim = 3, cells = 3, length = 2 * Pi, start = 0, groups = 0, names = 0];

Point(1) = {start, 0, 0};
line[] = Extrude {length, 0, 0} { Point{1}; Layers{cells}; };
face[] = Extrude {0, length, 0} { Curve{line[1]}; Layers{cells}; Recombine; };
If (dim == 3)
  body[] = Extrude {0, 0, length} { Surface{face[1]}; Layers{cells}; Recombine; };
EndIf

// The sign reverses the cells of every other group.
For group In {1:groups}
  If (dim == 3)
    Physical Volume(group) = {(-1)^(group + 1) * body[1]};
  Else
    Physical Surface(group) = {(-1)^(group + 1) * face[1]};
  EndIf
EndFor

// Groups of the boundary. The lower side of x is the inlet, and both sides of y have a number only.
If (names)
  all = 10 * length;
  flat = length / 1000;
  If (dim == 3)
    Physical Surface("inlet") = Surface In BoundingBox{-all, -all, -all, start + flat, all, all};
    Physical Surface(17) = {Surface In BoundingBox{-all, -all, -all, all, flat, all},
                            Surface In BoundingBox{-all, length - flat, -all, all, all, all}};
  Else
    Physical Curve("inlet") = Curve In BoundingBox{-all, -all, -all, start + flat, all, all};
    Physical Curve(17) = {Curve In BoundingBox{-all, -all, -all, all, flat, all},
                          Curve In BoundingBox{-all, length - flat, -all, all, all, all}};
  EndIf
EndIf
