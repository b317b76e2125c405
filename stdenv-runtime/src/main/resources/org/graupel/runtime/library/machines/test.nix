# The options of a test.
{ config, lib, pkgs, ... }:
let
  inherit (lib) mkOption types;
  numbers = lib.listToAttrs (lib.imap1 (number: name: lib.nameValuePair name number) (lib.attrNames config.nodes));

  node = types.submoduleWith {
    class = "nixos";
    specialArgs = { inherit pkgs; inherit (config) nodes; } // config.node.specialArgs;
    modules = [
      ./modules/environment.nix
      ./modules/networking.nix
      ./modules/system.nix
      ./modules/systemd.nix
      ./modules/users.nix
      config.defaults
      ({ name, ... }: {
        _module.args = { nodeNumber = numbers.${name}; boot = import ./boot.nix pkgs config.kernelPackage; };
        _module.unknownOptionHint = hint "machines";
      })
    ];
  };

  hint = what: "Graupel's bundled library has only a few of NixOS's options for ${what}. The real Nixpkgs (https://github.com/NixOS/nixpkgs) has the others.";
in
{
  options = {
    name = mkOption { type = types.str; };
    nodes = mkOption { type = types.lazyAttrsOf node; default = { }; description = "The machines, each a module."; };
    defaults = mkOption { type = types.deferredModule; default = { }; description = "A module for every machine."; };
    node.specialArgs = mkOption { type = types.lazyAttrsOf types.raw; default = { }; };
    interactive = mkOption { type = types.deferredModule; default = { }; description = "A test module for `driverInteractive` alone."; };
    testScript = mkOption { type = types.either types.lines (types.functionTo types.lines); description = "Python, or a function of `{ nodes, ... }` that gives it."; };
    globalTimeout = mkOption { type = types.ints.positive; default = 3600; description = "Seconds after which the test fails."; };
    kernelPackage = mkOption { type = types.nullOr types.path; default = null; description = "A .deb file of a Linux kernel, in place of the host's."; };
    meta = mkOption { type = types.lazyAttrsOf types.raw; default = { }; };
    passthru = mkOption { type = types.lazyAttrsOf types.raw; default = { }; };
    skipLint = mkOption { type = types.bool; default = true; description = "Has no effect: no linter reads the script."; };
    skipTypeCheck = mkOption { type = types.bool; default = true; description = "Has no effect: no type checker reads the script."; };
  };

  config._module = {
    args = { inherit (config) nodes; };
    unknownOptionHint = hint "tests";
  };
}
