# The package set that is found as <graupel>. It has Nixpkgs' interfaces and builds with the host's tools.
{
  system ? localSystem.system or localSystem,
  localSystem ? builtins.currentSystem,
  crossSystem ? null,
  config ? { },
  overlays ? [ ],
  ...
}:
let
  settings = if builtins.isFunction config then config { inherit pkgs; inherit (pkgs) lib; } else config;

  layers =
    (if settings ? packageOverrides then [ (_: settings.packageOverrides) ] else [ ]) ++ overlays;

  base = import ./packages.nix {
    inherit system overlays;
    config = settings;
    withOverlays = more: import ./. { inherit system config; overlays = overlays ++ more; };
  };

  pkgs = builtins.foldl' (previous: overlay: previous // overlay pkgs previous) (base pkgs) layers;
in
if crossSystem == null || crossSystem.system or crossSystem == system then
  pkgs
else
  import ./lacks.nix "cross-compilation"
