# A guest's services. The rest of its units are the host's, of which only a few start.
{ basePackage, config, lib, pkgs, ... }:
let
  inherit (lib) escapeShellArg mkIf mkOption types;
  unitName = types.strMatching "[[:alnum:]:_.@\\-]+";
  unitList = mkOption { type = types.listOf unitName; default = [ ]; };
  script = mkOption { type = types.lines; default = ""; };
  ignored = type: default: mkOption { inherit type default; description = "Has no effect: a guest never switches systems."; };

  # If any definition is a list, the setting is repeated for each item.
  setting = lib.mkOptionType {
    name = "systemd option";
    check = value: builtins.all (item: lib.isConvertibleWithToString item && !lib.hasInfix "\n" (lib.replaceString "\\\n" "" (lib.removeSuffix "\n" (toString item)))) (lib.toList value);
    merge = loc: definitions: if builtins.any builtins.isList (lib.getValues definitions) then lib.flatten (lib.getValues definitions) else lib.mergeEqualOption loc definitions;
  };

  relations = {
    after = "After"; before = "Before"; bindsTo = "BindsTo"; conflicts = "Conflicts"; onFailure = "OnFailure";
    onSuccess = "OnSuccess"; partOf = "PartOf"; requires = "Requires"; requisite = "Requisite"; wants = "Wants";
  };
  scripts = { preStart = "ExecStartPre"; postStart = "ExecStartPost"; reload = "ExecReload"; preStop = "ExecStop"; postStop = "ExecStopPost"; };

  service =
    { name, config, ... }:
    let
      program = kind: "${pkgs.writeShellScriptBin "${name}-${kind}" "set -e\n${config.${kind}}"}/bin/${name}-${kind}";
    in
    {
      options = builtins.mapAttrs (_: _: unitList) relations // builtins.mapAttrs (_: _: script) scripts // {
        enable = mkOption { type = types.bool; default = true; };
        description = mkOption { type = types.singleLineStr; default = ""; };
        documentation = mkOption { type = types.listOf types.singleLineStr; default = [ ]; };
        wantedBy = unitList;
        requiredBy = unitList;
        inherit script;
        scriptArgs = mkOption { type = types.singleLineStr; default = ""; };
        environment = mkOption { type = types.attrsOf (types.nullOr (types.oneOf [ types.str types.path types.package ])); default = { }; };
        path = mkOption { type = types.listOf (types.either types.package types.str); default = [ ]; };
        serviceConfig = mkOption { type = types.attrsOf setting; default = { }; };
        unitConfig = mkOption { type = types.attrsOf setting; default = { }; };
        startLimitBurst = mkOption { type = types.nullOr types.int; default = null; };
        startLimitIntervalSec = mkOption { type = types.nullOr types.int; default = null; };
        restartIfChanged = ignored types.bool true;
        reloadIfChanged = ignored types.bool false;
        stopIfChanged = ignored types.bool true;
        restartTriggers = ignored (types.listOf types.unspecified) [ ];
      };
      config = {
        environment.PATH = lib.makeBinPath (config.path ++ [ basePackage ]);
        unitConfig = lib.mapAttrs' (option: key: lib.nameValuePair key (mkIf (config.${option} != [ ]) (toString config.${option}))) relations // {
          Description = mkIf (config.description != "") config.description;
          Documentation = mkIf (config.documentation != [ ]) (toString config.documentation);
          StartLimitBurst = mkIf (config.startLimitBurst != null) config.startLimitBurst;
          StartLimitIntervalSec = mkIf (config.startLimitIntervalSec != null) config.startLimitIntervalSec;
        };
        serviceConfig = lib.mapAttrs' (kind: key: lib.nameValuePair key (mkIf (config.${kind} != "") [ (program kind) ])) scripts // {
          ExecStart = mkIf (config.script != "") "${program "script"} ${config.scriptArgs}";
        };
      };
    };

  section = lib.generators.toKeyValue {
    listsAsDuplicateKeys = true;
    mkKeyValue = key: value: "${key}=${if builtins.isBool value then lib.boolToString value else lib.strings.toStoreString value}";
  };
  variables = service: lib.mapAttrsToList (name: value: builtins.toJSON "${name}=${value}") (lib.filterAttrs (_: value: value != null) service.environment);

  filesOf =
    name: service:
    let
      unit = "${name}.service";
      links = kind: parents: lib.genAttrs' parents (parent: lib.nameValuePair "systemd/system/${parent}.${kind}/${unit}" { source = "/etc/systemd/system/${unit}"; });
    in
    if service.enable then
      links "wants" service.wantedBy // links "requires" service.requiredBy // {
        "systemd/system/${unit}".text = "[Unit]\n${section service.unitConfig}\n[Service]\n${section { Environment = variables service; }}${section service.serviceConfig}";
      }
    else
      { "systemd/system/${unit}".source = "/dev/null"; };

  hostUnits = [ "dbus.socket" "systemd-journald-dev-log.socket" "systemd-journald.service" "systemd-journald.socket" ];
in
{
  options.systemd.services = mkOption { type = types.attrsOf (types.submodule service); default = { }; };

  config = {
    assertions = map (name: { assertion = unitName.check name; message = "'${name}' in systemd.services is not the name of a unit."; }) (
      lib.attrNames config.systemd.services
    );

    users.users.messagebus = { isSystemUser = true; uid = 4; group = "messagebus"; };
    users.groups.messagebus.gid = 4;

    systemd.services.backdoor = {
      description = "Shell of the test driver";
      wantedBy = [ "multi-user.target" ];
      wants = [ "network.target" "network-online.target" ];
      script = builtins.readFile ../guest/shell.sh;
    };

    environment.etc = lib.concatMapAttrs filesOf config.systemd.services // {
      "systemd/system/default.target".source = "/usr/lib/systemd/system/multi-user.target";
      "systemd/journald.conf".text = "[Journal]\nForwardToConsole=yes\nMaxLevelConsole=info\nRateLimitBurst=0\n";
      # Emulation is slow, and the test has its own time limits.
      "systemd/system.conf".text = "[Manager]\nDefaultTimeoutStartSec=300\nShowStatus=no\n";
      # Services need the store until the last of them has stopped.
      "systemd/system/${lib.replaceString "/" "-" (lib.removePrefix "/" builtins.storeDir)}.mount.d/keep.conf".text = "[Unit]\nDefaultDependencies=no\n";
    };

    # What the host has installed must not decide what a guest starts.
    system.build.commands = lib.mkAfter ''
      mask() {
        mkdir -p "etc/systemd/''${1%/*}"
        [[ -L etc/systemd/$1 ]] || ln -s /dev/null "etc/systemd/$1"
      }
      for file in /usr/{,local/}lib/systemd/{system-generators/*,system/*.target.wants/*}; do
        [[ ! -e $file || ${escapeShellArg " ${toString hostUnits} "} == *" ''${file##*/} "* ]] || mask "''${file#*/systemd/}"
      done
    '';
  };
}
