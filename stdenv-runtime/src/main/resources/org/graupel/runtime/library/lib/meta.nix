# What is known about a package besides how to build it.
lib: rec {
  addMetaAttrs =
    extra: package:
    if package ? overrideAttrs then
      package.overrideAttrs (old: { meta = old.meta or { } // extra; })
    else
      package // { meta = package.meta or { } // extra; };
  dontDistribute = addMetaAttrs { hydraPlatforms = [ ]; };

  defaultPriority = 5;
  setPrio = priority: addMetaAttrs { inherit priority; };
  lowPrio = setPrio 10;
  hiPrio = setPrio (-10);

  setName = name: package: package // { inherit name; };
  updateName = change: package: setName (change package.name) package;
  appendToName =
    suffix:
    updateName (
      name:
      let
        parts = builtins.parseDrvName name;
      in
      "${parts.name}-${suffix}-${parts.version}"
    );

  platformMatch =
    platform: pattern: if builtins.isString pattern then platform.system or null == pattern else lib.matchAttrs pattern platform;
  availableOn =
    platform: package:
    (!(package ? meta.platforms) || builtins.any (platformMatch platform) package.meta.platforms)
    && !builtins.any (platformMatch platform) (package.meta.badPlatforms or [ ]);

  getLicenseFromSpdxId =
    id:
    lib.findFirst (license: lib.toLower (license.spdxId or "") == lib.toLower id) { shortName = id; } (
      builtins.attrValues lib.licenses
    );

  getExe = package: getExe' package (package.meta.mainProgram or (lib.getName package));
  getExe' =
    package: program:
    if !lib.isDerivation package then
      throw "getExe': expected a derivation, but got a value of type ${builtins.typeOf package}"
    else if lib.hasInfix "/" program then
      throw "getExe': the name '${program}' must not hold a slash"
    else
      "${lib.getBin package}/bin/${program}";
}
