# The program that starts a test's machines and runs its script.
pkgs: test: flags:
let
  inherit (pkgs) lib;

  # Read as text, so that the hash does not depend on how the library's own files are stored.
  sources = pkgs.runCommandLocal "machine-test-driver" { } (
    lib.concatMapStrings (name: ''
      install -D -m 644 ${builtins.toFile name (builtins.readFile ./driver/${name})} "$out/${name}"
    '') [ "__main__.py" "machine.py" "qemu.py" "reporting.py" "script.py" "switch.py" ]
  );

  nodes = builtins.mapAttrs (_: node: node // { config = node; }) test.nodes;
  script = if lib.isFunction test.testScript then test.testScript { inherit nodes; } else test.testScript;

  plan = pkgs.writeText "test.json" (builtins.toJSON {
    script = pkgs.writeText "test-script.py" script;
    timeout = test.globalTimeout;
    qemu = lib.getExe pkgs.qemu;
    mke2fs = lib.getExe pkgs.e2fsprogs;
    store = builtins.storeDir;
    nodes = builtins.mapAttrs (_: node: {
      inherit (node.system.build) boot number toplevel;
      inherit (node.virtualisation) cores memorySize;
    }) test.nodes;
  });
in
pkgs.writeShellScriptBin "nixos-test-driver" ''
  exec ${lib.getExe pkgs.python3} -BEsu ${sources} ${plan} ${lib.escapeShellArgs flags} "$@"
''
