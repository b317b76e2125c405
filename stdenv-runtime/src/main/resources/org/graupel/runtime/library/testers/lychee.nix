# testers.lycheeLinkCheck. Building it checks the links within a site; its `online` script checks all.
pkgs:
{ site, relocatable ? null, remap ? { }, extraConfig ? { }, extraArgs ? [ ], lychee ? pkgs.lychee }:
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

  checked = pattern: lib.throwIf (lib.hasInfix " " pattern) "lycheeLinkCheck: lychee would end the remap pattern '${pattern}' at its space" pattern;
  asURL = target: lib.optionalString (lib.hasPrefix builtins.storeDir "${target}") "file://" + "${target}";

  # A link that starts with a slash holds only if the site stays at its server's root.
  root = if relocatable == false then "${site}" else pkgs.runCommandLocal "links-from-the-root-need-relocatable-false" { } ''mkdir "$out"'';

  settings = { root_dir = root; } // extraConfig // {
    remap = lib.mapAttrsToList (pattern: target: "${checked pattern} ${asURL target}") remap ++ extraConfig.remap or [ ];
  };
  config = pkgs.writeText "lychee.toml" (lib.concatLines (assignments settings));
  fragments = lib.optional (!(extraConfig ? include_fragments)) "--include-fragments";
  command = flags: lib.escapeShellArgs ([ (lib.getExe' lychee "lychee") ] ++ fragments ++ [ "--config" config ] ++ flags ++ extraArgs ++ [ "${site}" ]);
in
pkgs.runCommandLocal "lychee-link-check"
  {
    # Even offline, lychee does not start without a certificate. This one has expired, and its key is gone.
    SSL_CERT_FILE = builtins.toFile "unused-authority.pem" (builtins.readFile ./unused-authority.pem);
    passthru = {
      inherit config site;
      online = pkgs.writeShellScriptBin "lychee-online-check" ''exec ${command [ ]} "$@"'';
    };
  }
  ''
    ${command [ "--offline" "--no-progress" ]}
    touch "$out"
  ''
