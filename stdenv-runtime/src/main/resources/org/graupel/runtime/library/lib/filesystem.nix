# Questions about files.
lib: rec {
  pathType = builtins.readFileType;
  pathIsDirectory = path: builtins.pathExists path && pathType path == "directory";
  pathIsRegularFile = path: builtins.pathExists path && pathType path == "regular";

  listFilesRecursive =
    folder:
    lib.concatLists (
      lib.mapAttrsToList (
        name: type: (if type == "directory" then listFilesRecursive else lib.singleton) (folder + "/${name}")
      ) (builtins.readDir folder)
    );

  packagesFromDirectoryRecursive =
    { callPackage, directory, newScope ? null }:
    let
      entries =
        scope:
        lib.concatMapAttrs (
          name: type:
          if type == "directory" then
            { ${name} = packagesFromDirectoryRecursive { inherit (scope) callPackage newScope; directory = directory + "/${name}"; }; }
          else
            lib.optionalAttrs (lib.hasSuffix ".nix" name) {
              ${lib.removeSuffix ".nix" name} = scope.callPackage (directory + "/${name}") { };
            }
        ) (builtins.readDir directory);
    in
    if builtins.pathExists (directory + "/package.nix") then
      callPackage (directory + "/package.nix") { }
    else if newScope == null then
      entries { inherit callPackage newScope; }
    else
      lib.recurseIntoAttrs (lib.makeScope newScope entries);
}
