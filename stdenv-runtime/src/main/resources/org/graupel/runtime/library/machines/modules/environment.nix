# A guest's programs, variables and /etc.
{ boot, config, lib, pkgs, ... }:
let
  inherit (lib) escapeShellArg mkOption types;
  inherit (import ../../host.nix) folders;
  catalogue = import ../../host/catalogue.nix;

  # What NixOS has on every PATH. The host's program is taken if it has one, else BusyBox's.
  basePrograms =
    builtins.concatMap (name: catalogue.${name}.programs) [
      "bash" "bzip2" "coreutils" "curl" "diffutils" "findutils" "gawk" "gnugrep" "gnused" "gnutar" "gzip" "iproute2"
      "iputils" "netcat" "procps" "systemd" "util-linux" "xz"
    ]
    ++ [ "dmesg" "findmnt" "getent" "hostname" "logger" "mount" "mountpoint" "nproc" "poweroff" "reboot" "runuser" "su" "sysctl" "umount" "which" ];
  base = pkgs.runCommandLocal "guest-base" { programs = lib.unique basePrograms; folders = folders ++ [ "${boot}/bin" ]; } ''
    set -f
    mkdir -p "$out/bin"
    for program in $programs; do
      for folder in $folders; do
        [[ -x $folder/$program ]] && ln -s "$folder/$program" "$out/bin" && break
      done
    done
    true
  '';

  entry =
    { name, config, options, ... }:
    {
      options = {
        enable = mkOption { type = types.bool; default = true; };
        target = mkOption { type = types.addCheck types.nonEmptyStr (path: !builtins.elem ".." (lib.splitString "/" path)); default = name; };
        text = mkOption { type = types.nullOr types.lines; default = null; };
        source = mkOption { type = types.path; };
        mode = mkOption { type = types.strMatching "symlink|direct-symlink|[0-7]{3,4}"; default = "symlink"; };
        uid = mkOption { type = types.int; default = 0; };
        gid = mkOption { type = types.int; default = 0; };
        user = mkOption { type = types.str; default = toString config.uid; };
        group = mkOption { type = types.str; default = toString config.gid; };
        # A text is written in place, since a derivation for each file would take longer than the boot.
        isText = mkOption { internal = true; default = config.text != null && options.source.highestPrio == 1000; };
      };
      config.source = lib.mkIf (config.text != null) (lib.mkDefault (pkgs.writeText "etc-${baseNameOf name}" config.text));
    };
  entries = builtins.filter (entry: entry.enable) (lib.attrValues config.environment.etc);

  write = entry: let path = escapeShellArg "etc/${entry.target}"; in ''
    mkdir -p "$(dirname ${path})"
    ${if entry.isText then "printf %s ${escapeShellArg entry.text} >" else "ln -sT ${escapeShellArg "${entry.source}"} "}${path}
  '';
  copy = entry: let path = escapeShellArg "/etc/${entry.target}"; in ''
    rm ${path}
    cp -L "$system"${path} ${path}
    chown ${escapeShellArg "${entry.user}:${entry.group}"} ${path}
    chmod ${entry.mode} ${path}
  '';

  # As in NixOS, a value may use other variables.
  export = name: value: "export ${name}=\"${lib.escape [ "\"" "`" "\\" ] value}\"\n";
  atom = types.oneOf [ types.int types.str types.path ];
in
{
  options.environment = {
    systemPackages = mkOption { type = types.listOf types.package; default = [ ]; };
    etc = mkOption { type = types.attrsOf (types.submodule entry); default = { }; };
    variables = mkOption {
      type = types.attrsOf (types.nullOr (types.either atom (types.listOf atom)));
      default = { };
      apply = all: builtins.mapAttrs (_: value: lib.concatMapStringsSep ":" lib.strings.toStoreString (lib.toList value)) (lib.filterAttrs (_: value: value != null) all);
    };
  };

  config = {
    _module.args.basePackage = base;
    assertions = map (name: { assertion = lib.isValidPosixName name; message = "'${name}' in environment.variables is not the name of a variable."; }) (
      lib.attrNames config.environment.variables
    );
    environment.variables.LANG = lib.mkDefault "C.UTF-8";
    environment.etc = {
      profile.text = ''
        export PATH=/etc/profiles/per-user/''${USER:-root}/bin:/run/current-system/sw/bin:${base}/bin
        ${lib.concatStrings (lib.mapAttrsToList export config.environment.variables)}
      '';
      os-release.source = lib.mkDefault "/usr/lib/os-release";
    };

    system.build.commands = ''
      ln -s ${pkgs.buildEnv { name = "system-path"; paths = config.environment.systemPackages; ignoreCollisions = true; }} sw
      ${lib.concatMapStrings write entries}
      # Debian reaches awk, cc and nc through these links. Those to manual pages would only slow the boot.
      if [[ -d /etc/alternatives ]]; then
        mkdir etc/alternatives
        find /etc/alternatives -type l ! -lname '*/man/*' -exec cp -d -t etc/alternatives {} +
      fi
    '';
    system.build.activation = lib.mkBefore (lib.concatMapStrings copy (builtins.filter (entry: !lib.hasSuffix "symlink" entry.mode) entries));
  };
}
