# The part of Nixpkgs' lib that packages, shells and modules need. Each file is a function of the whole.
let
  # Graupel adds this to the error for a name that the set lacks.
  hint.__missingNameHint = "This is Graupel's bundled library, which has only part of the real Nixpkgs (https://github.com/NixOS/nixpkgs).";

  base =
    lib:
    let
      load = files: builtins.foldl' (all: file: all // import file lib) hint files;
      trivial = load [ ./trivial.nix ];
      attrsets = load [ ./attrsets.nix ];
      lists = load [ ./lists.nix ];
      strings = load [ ./strings.nix ./escaping.nix ./naming.nix ];
    in
    trivial
    // attrsets
    // strings
    // removeAttrs lists [ "commonPrefix" "hasPrefix" "removePrefix" ]
    // {
      inherit trivial attrsets lists strings;
      asserts = load [ ./asserts.nix ];
      cli = load [ ./cli.nix ];
      customisation = load [ ./customisation.nix ];
      debug = load [ ./debug.nix ];
      fileset = load [ ./fileset.nix ];
      filesystem = load [ ./filesystem.nix ];
      fixedPoints = load [ ./fixed-points.nix ];
      generators = load [ ./generators.nix ];
      meta = load [ ./meta.nix ];
      modules = load [ ./modules/definitions.nix ./modules/evaluation.nix ./modules/properties.nix ./modules/renaming.nix ];
      options = load [ ./options.nix ];
      types = load [ ./types/composite.nix ./types/definition.nix ./types/modules.nix ./types/simple.nix ];
      path = load [ ./path.nix ];
      sources = load [ ./sources.nix ];
      versions = load [ ./versions.nix ];
      licenses = import ./licenses.nix;
      inherit (import ./systems.nix lib) platforms systems;

      # They stand in `meta`, where a build never reads them.
      maintainers = hint;
      teams = hint;
      sourceTypes = lib.genAttrs [ "binaryBytecode" "binaryFirmware" "binaryNativeCode" "fromSource" ] (
        shortName: { inherit shortName; isSource = shortName == "fromSource"; }
      );

      fakeHash = "sha256-${strings.replicate 43 "A"}=";
      fakeSha256 = strings.replicate 64 "0";
      fakeSha512 = strings.replicate 128 "0";
      fetchers.proxyImpureEnvVars = lib.concatMap (name: [ name (lib.toUpper name) ]) [
        "all_proxy" "ftp_proxy" "http_proxy" "https_proxy" "no_proxy"
      ];

      extend = overlay: extensible (lib.extends overlay lib.__unfix__);

      inherit (lib.asserts) assertEachOneOf assertMsg assertOneOf;
      inherit (lib.customisation)
        callPackageWith callPackagesWith extendDerivation extendMkDerivation makeOverridable makeScope
        overrideDerivation;
      inherit (lib.debug)
        runTests traceIf traceSeq traceSeqN traceVal traceValFn traceValSeq traceValSeqFn traceValSeqN;
      inherit (lib.filesystem) packagesFromDirectoryRecursive pathIsDirectory pathIsRegularFile pathType;
      inherit (lib.fixedPoints)
        composeExtensions composeManyExtensions converge extends fix fix' makeExtensible
        makeExtensibleWithCustomName toExtension;
      inherit (lib.meta)
        addMetaAttrs appendToName dontDistribute getExe getExe' getLicenseFromSpdxId hiPrio lowPrio setName
        setPrio updateName;
      inherit (lib.modules)
        evalModules mergeDefinitions mkAfter mkAliasOptionModule mkAssert mkBefore mkDefault mkDefinition mkForce mkIf
        mkImageMediaOverride mkMerge mkOptionDefault mkOrder mkOverride mkRemovedOptionModule mkRenamedOptionModule
        mkVMOverride setDefaultModuleLocation;
      inherit (lib.options)
        getFiles getValues isOption literalExpression literalMD mergeDefaultOption mergeEqualOption mergeOneOption
        mkEnableOption mkOption mkPackageOption showFiles showOption;
      inherit (lib.types) isOptionType mkOptionType;
      inherit (lib.sources) cleanSource cleanSourceFilter cleanSourceWith sourceByRegex sourceFilesBySuffices;
      inherit (lib.versions) splitVersion;
    };

  extensible = layers: let lib = layers lib // { __unfix__ = layers; }; in lib;
in
extensible base
