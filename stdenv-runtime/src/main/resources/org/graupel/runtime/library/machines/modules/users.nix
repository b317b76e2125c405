# A guest's users and groups.
{ config, lib, pkgs, ... }:
let
  inherit (lib) escapeShellArg mkDefault mkIf mkOption types;
  field = types.passwdEntry types.str;
  nameType = types.strMatching "[[:alnum:]_][[:alnum:]._-]*";
  optional = type: mkOption { type = types.nullOr type; default = null; };
  flag = default: mkOption { type = types.bool; inherit default; };

  user =
    { name, config, ... }:
    {
      options = {
        enable = flag true;
        name = mkOption { type = nameType; default = name; };
        uid = optional types.ints.unsigned;
        isNormalUser = flag false;
        isSystemUser = flag false;
        description = mkOption { type = field; default = ""; };
        group = mkOption { type = types.str; default = ""; };
        extraGroups = mkOption { type = types.listOf types.str; default = [ ]; };
        home = mkOption { type = types.passwdEntry types.path; default = "/var/empty"; };
        homeMode = mkOption { type = types.strMatching "[0-7]{1,5}"; default = "700"; };
        createHome = flag false;
        shell = mkOption { type = types.either types.package (types.passwdEntry types.path); default = "/usr/sbin/nologin"; };
        packages = mkOption { type = types.listOf types.package; default = [ ]; };
        password = optional types.singleLineStr;
        initialPassword = optional types.singleLineStr;
        hashedPassword = optional field;
        initialHashedPassword = optional field;
      };
      config = mkIf config.isNormalUser {
        group = mkDefault "users";
        home = mkDefault "/home/${config.name}";
        createHome = mkDefault true;
        shell = mkDefault "/bin/bash";
      };
    };

  group =
    { name, ... }:
    {
      options = {
        name = mkOption { type = nameType; default = name; };
        gid = optional types.ints.unsigned;
        members = mkOption { type = types.listOf nameType; default = [ ]; };
      };
    };

  # Gives each entry that lacks the number `id` the next free one of its range.
  numbered =
    id: rangeOf: entries:
    (builtins.foldl' (
      { done, taken }: entry:
      let
        number = lib.defaultTo (lib.findFirst (free: !builtins.elem free taken) (throw "no ${id} is left for '${entry.name}'") (rangeOf entry)) entry.${id};
      in
      { done = done ++ [ (entry // { ${id} = number; }) ]; taken = taken ++ [ number ]; }
    ) { done = [ ]; taken = lib.catAttrs id entries; } entries).done;
  systemRange = lib.reverseList (lib.range 400 999);

  users = numbered "uid" (user: if user.isNormalUser then lib.range 1000 2999 else systemRange) (
    builtins.filter (user: user.enable) (lib.attrValues config.users.users)
  );
  groups = numbered "gid" (_: systemRange) (lib.attrValues config.users.groups);
  gids = lib.genAttrs' groups (group: lib.nameValuePair group.name (toString group.gid));

  table = entries: row: lib.concatMapStrings (entry: "${lib.concatMapStringsSep ":" toString (row entry)}\n") entries;
  shellOf = user: if lib.isDerivation user.shell then lib.getExe user.shell else user.shell;
  membersOf = group: lib.unique (group.members ++ lib.catAttrs "name" (builtins.filter (user: builtins.elem group.name user.extraGroups) users));

  setUp =
    user:
    let
      password = lib.defaultTo user.initialPassword user.password;
    in
    lib.optionalString user.createHome ''
      mkdir -p ${escapeShellArg user.home}
      chown ${toString user.uid}:${gids.${user.group}} ${escapeShellArg user.home}
      chmod ${user.homeMode} ${escapeShellArg user.home}
    ''
    + lib.optionalString (password != null) ''
      printf '%s\n' ${escapeShellArg "${user.name}:${password}"} | /usr/sbin/chpasswd -c SHA512
    '';
in
{
  options.users = {
    users = mkOption { type = types.attrsOf (types.submodule user); default = { }; };
    groups = mkOption { type = types.attrsOf (types.submodule group); default = { }; };
  };

  config = {
    users.users = {
      root = { uid = 0; group = "root"; home = "/root"; shell = mkDefault "/bin/bash"; isSystemUser = true; };
      nobody = { uid = 65534; group = "nogroup"; isSystemUser = true; };
    };
    users.groups = builtins.mapAttrs (_: gid: { inherit gid; }) { root = 0; wheel = 1; tty = 5; users = 100; nogroup = 65534; };

    assertions = builtins.concatMap (user: [
      {
        assertion = user.isNormalUser != user.isSystemUser || user.uid < 1000;
        message = "Exactly one of users.users.${user.name}.isSystemUser and isNormalUser must be set.";
      }
      {
        assertion = gids ? ${user.group};
        message = "users.users.${user.name}.group must name one of users.groups, but is '${user.group}'.";
      }
    ]) users;

    environment.etc = {
      passwd.text = table users (user: [ user.name "x" user.uid gids.${user.group} user.description user.home (shellOf user) ]);
      group.text = table groups (group: [ group.name "x" group.gid (lib.concatStringsSep "," (membersOf group)) ]);
      shadow.mode = "600";
      shadow.text = table users (user: [ user.name (lib.defaultTo (lib.defaultTo "!" user.initialHashedPassword) user.hashedPassword) 1 "" "" "" "" "" "" ]);
      "login.defs".text = mkDefault "";
      "pam.d/other".text = mkDefault ''
        auth sufficient pam_rootok.so
        auth required pam_unix.so
        account required pam_unix.so
        password required pam_unix.so
        session required pam_unix.so
      '';
    }
    // lib.genAttrs' (builtins.filter (user: user.packages != [ ]) users) (user: {
      name = "profiles/per-user/${user.name}";
      value.source = pkgs.buildEnv { name = "user-environment"; paths = user.packages; };
    });
    system.build.activation = lib.concatMapStrings setUp users;
  };
}
