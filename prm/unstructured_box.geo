// Gmsh input for the periodic box (0, 2 pi)^3. Its cross section is an unstructured mesh of
// quadrilaterals, which is extruded along z.

length = 2 * Pi;
Point(1) = {0, 0, 0};
Point(2) = {length, 0, 0};
Point(3) = {length, length, 0};
Point(4) = {0, length, 0};
Point(5) = {0.4 * length, 0.55 * length, 0, 0.7};

Line(1) = {1, 2};
Line(2) = {2, 3};
Line(3) = {3, 4};
Line(4) = {4, 1};
Curve Loop(1) = {1:4};
Plane Surface(1) = {1};
Point{5} In Surface{1};

// Equal spacing makes opposite sides match.
Transfinite Curve{1:4} = 5;
Recombine Surface{1};
Extrude {0, 0, length} { Surface{1}; Layers{4}; Recombine; }
