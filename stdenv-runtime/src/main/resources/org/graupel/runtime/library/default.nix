# The library that is found as <graupel>. It builds with the tools of the host.
{
  system ? builtins.currentSystem,
  ...
}:
let
  host = import ./host.nix;
  makeStdenv = import ./stdenv { inherit system host; };
in
{
  inherit system;
  stdenv = makeStdenv { withCompiler = true; };
  stdenvNoCC = makeStdenv { withCompiler = false; };
}
