# Derivations that are trees of links to other paths.
pkgs:
let
  inherit (pkgs) lib;
  linking = builtins.readFile ./link-trees.sh;
  quoted = path: lib.escapeShellArg "${path}";
  nameOf = attrs: attrs.name or "${attrs.pname}-${attrs.version}";
  present = paths: builtins.filter (path: path != null) (lib.flatten paths);
in
{
  symlinkJoin =
    { paths, postBuild ? "", stripPrefix ? "", failOnMissing ? stripPrefix == "", ... }@attrs:
    pkgs.runCommandLocal (nameOf attrs)
      (
        removeAttrs attrs [ "postBuild" "stripPrefix" "failOnMissing" ]
        // { paths = map (path: "${path}${stripPrefix}") (present paths); }
      )
      ''
        ${linking}
        mkdir -p "$out"
        _trees=()
        concatTo _trees paths
        for _tree in "''${_trees[@]}"; do
          if [[ -d $_tree ]]; then
            _mirror "$_tree" "$out"
          else
            ${if failOnMissing then ''_fail "symlinkJoin: '$_tree' is not a folder"'' else "continue"}
          fi
        done
        ${postBuild}
      '';

  buildEnv =
    { paths, pathsToLink ? [ "/" ], extraOutputsToInstall ? [ ], extraPrefix ? "", ignoreCollisions ? false,
      checkCollisionContents ? true, ignoreSingleFileOutputs ? false, manifest ? "", postBuild ? "",
      derivationArgs ? { }, ... }@attrs:
    let
      outputsOf =
        package:
        (
          if package.outputSpecified or false || !(package ? meta.outputsToInstall) then
            [ package ]
          else
            map (name: package.${name}) package.meta.outputsToInstall
        )
        ++ map (name: package.${name}) (builtins.filter (name: package ? ${name}) extraOutputsToInstall);
      priorityOf = package: package.meta.priority or lib.meta.defaultPriority;
      add = package: map (output: "_addPackage ${quoted output} ${toString (priorityOf package)}") (outputsOf package);
    in
    pkgs.runCommandLocal (nameOf attrs)
      (
        removeAttrs attrs [ "paths" "postBuild" "derivationArgs" "extraOutputsToInstall" ]
        // {
          inherit pathsToLink extraPrefix ignoreCollisions checkCollisionContents ignoreSingleFileOutputs manifest;
          passthru = { inherit paths; } // attrs.passthru or { };
        }
        // derivationArgs
      )
      ''
        ${linking}
        _startEnvironment
        ${lib.concatLines (builtins.concatMap add (lib.sortOn priorityOf (present paths)))}
        _finishEnvironment
        ${postBuild}
      '';

  linkFarm =
    name: entries:
    let
      links =
        if builtins.isList entries then
          lib.foldl' (all: entry: all // { ${builtins.unsafeDiscardStringContext entry.name} = entry.path; }) { } entries
        else
          entries;
      link = place: path: ''
        mkdir -p -- ${quoted (dirOf place)}
        ln -sT -- ${quoted path} ${quoted place}
      '';
    in
    pkgs.runCommandLocal name { passthru.entries = links; } ''
      mkdir "$out"
      cd "$out"
      ${lib.concatStrings (lib.mapAttrsToList link links)}
    '';

  linkFarmFromDrvs = name: drvs: pkgs.linkFarm name (map (path: { inherit path; inherit (path) name; }) drvs);
}
