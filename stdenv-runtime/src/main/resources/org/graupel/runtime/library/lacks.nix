# The error for something that only the real Nixpkgs has.
what:
throw ''
  Graupel's bundled library lacks ${what}. Take it from the real Nixpkgs, such as with
    -I nixpkgs=https://github.com/NixOS/nixpkgs/archive/nixos-unstable.tar.gz''
