# Puts a guest's system together: its /etc, its programs, and the script that starts systemd.
{ boot, config, lib, name, nodeNumber, pkgs, ... }:
let
  inherit (lib) mkOption types;
  failed = lib.catAttrs "message" (builtins.filter (entry: !entry.assertion) config.assertions);

  toplevel =
    pkgs.runCommandLocal "guest-system-${name}"
      {
        # For the guest, which runs the host's systemd.
        inherit (pkgs) systemd;
        init = ''
          #!${boot}/bin/sh -e
          export PATH=${boot}/bin
          mkdir -p /etc /home /root /run /sys /var/cache /var/empty /var/lib /var/log /var/tmp
          chmod 1777 /tmp /var/tmp
          chmod 700 /root
          mount -t sysfs sys /sys
          mount -t tmpfs -o mode=755 run /run
          mkdir -m 1777 /run/lock
          ln -sfn /run /var/run
          ln -s "$system" /run/current-system
          cp -dRf "$system/etc/." /etc
          ${config.system.build.activation}
          exec env -i /usr/lib/systemd/systemd
        '';
        passAsFile = [ "init" ];
      }
      ''
        mkdir -p "$out/etc"
        install "$initPath" "$out/init"
        cd "$out"
        ${config.system.build.commands}
      '';
in
{
  options = {
    virtualisation.memorySize = mkOption { type = types.ints.positive; default = 1024; description = "In MiB."; };
    virtualisation.cores = mkOption { type = types.ints.positive; default = 1; };
    assertions = mkOption { type = types.listOf types.unspecified; default = [ ]; description = "Each is { assertion, message }."; };
    warnings = mkOption { type = types.listOf types.str; default = [ ]; };

    system.build = {
      commands = mkOption { type = types.lines; internal = true; description = "Bash that fills the system's folder."; };
      activation = mkOption { type = types.lines; internal = true; description = "For BusyBox's shell, at each boot before systemd."; };
      boot = mkOption { readOnly = true; internal = true; default = boot; };
      number = mkOption { readOnly = true; internal = true; default = nodeNumber; };
      toplevel = mkOption {
        readOnly = true;
        default =
          if failed != [ ] then
            throw "Failed assertions of the machine '${name}':${lib.concatMapStrings (message: "\n- ${message}") failed}"
          else
            lib.showWarnings config.warnings toplevel;
      };
    };
  };
}
