# Tests that run in virtual machines, with the interface of NixOS's tests. Takes a test module.
pkgs: test:
let
  inherit (pkgs) lib;
  evaluation = lib.evalModules {
    class = "nixosTest";
    modules = [ ./test.nix test ];
    specialArgs = { inherit pkgs; hostPkgs = pkgs; };
  };

  resultOf =
    evaluation:
    let
      inherit (evaluation) config;
      driverFor = import ./driver.nix pkgs;
      driver = driverFor config [ ];
      interactive = (evaluation.extendModules { modules = [ config.interactive ]; }).config;
    in
    pkgs.runCommand "vm-test-run-${config.name}"
      {
        inherit (config) meta;
        passthru = config.passthru // {
          inherit config driver;
          # NixOS's older interface had the options of a node under `config`.
          nodes = builtins.mapAttrs (_: node: node // { config = node; }) config.nodes;
          driverInteractive = driverFor interactive [ "--interactive" ];
          extend = arguments: resultOf (evaluation.extendModules arguments);
        };
      }
      ''
        mkdir "$out"
        ${lib.getExe driver} --output-directory "$out"
      '';
in
if pkgs.stdenvNoCC.hostPlatform.system == "x86_64-linux" then
  resultOf evaluation
else
  import ../lacks.nix "machine tests on ${pkgs.stdenvNoCC.hostPlatform.system}"
