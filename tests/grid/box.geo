// Gmsh input for a box of equal cells. Set the constants with -setnumber.
DefineConstant[dim = 3, cells = 3, length = 2 * Pi, start = 0, groups = 0];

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
