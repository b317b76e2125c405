# testers.lycheeLinkCheck. Building it checks the links within a site; its `online` script checks all.
pkgs:
{ site, remap ? { }, extraConfig ? { }, extraArgs ? [ ], lychee ? pkgs.lychee }:
let
  inherit (pkgs) lib;

  toTOML =
    value:
    if lib.isStringLike value then
      builtins.toJSON "${value}"
    else if builtins.isList value then
      "[${lib.concatMapStringsSep ", " toTOML value}]"
    else if builtins.isAttrs value then
      "{ ${lib.concatStringsSep ", " (assignments value)} }"
    else
      builtins.toJSON value;
  assignments = lib.mapAttrsToList (key: value: "${if lib.match "[[:alnum:]_-]+" key == null then builtins.toJSON key else key} = ${toTOML value}");

  asURL = target: lib.optionalString (lib.hasPrefix builtins.storeDir "${target}") "file://" + "${target}";

  settings = extraConfig // {
    remap = lib.mapAttrsToList (pattern: target: "${pattern} ${asURL target}") remap ++ extraConfig.remap or [ ];
  };
  config = pkgs.writeText "lychee.toml" (lib.concatLines (assignments settings));
  fragments = lib.optional (!(extraConfig ? include_fragments)) "--include-fragments";
  command = flags: lib.escapeShellArgs ([ (lib.getExe' lychee "lychee") ] ++ fragments ++ [ "--config" config ] ++ flags ++ extraArgs ++ [ "${site}" ]);
in
pkgs.runCommandLocal "lychee-link-check"
  {
    passthru = {
      inherit config site;
      online = pkgs.writeShellScriptBin "lychee-online-check" ''exec ${command [ ]} "$@"'';
    };
  }
  ''
    ${command [ "--offline" "--no-progress" ]}
    touch "$out"
  ''
