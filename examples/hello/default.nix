# Build and run with: graupel run --file examples/hello
{
  pkgs ? import <graupel> { },
}:
pkgs.stdenv.mkDerivation {
  pname = "hello";
  version = "1.0";
  src = ./src;
  buildPhase = "$CC -O2 -o hello hello.c";
  installPhase = "install -D hello $out/bin/hello";
  meta.mainProgram = "hello";
}
