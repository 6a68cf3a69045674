lx = 5; ly = 8; h = 0.25;
Include "rectangle.inc";
