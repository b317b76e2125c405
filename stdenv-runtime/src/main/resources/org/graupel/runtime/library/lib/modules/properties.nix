# The wrappers that give a definition a condition, a priority or a place in the order.
lib: rec {
  mkIf = condition: content: { _type = "if"; inherit condition content; };
  mkAssert = holds: message: mkIf (holds || throw "Failed assertion: ${message}");
  mkMerge = contents: { _type = "merge"; inherit contents; };
  mkDefinition = { file, value, ... }@definition: definition // { _type = "definition"; };

  # Only the definitions with the lowest number count.
  mkOverride = priority: content: { _type = "override"; inherit priority content; };
  mkOptionDefault = mkOverride 1500;
  mkDefault = mkOverride 1000;
  defaultOverridePriority = 100;
  mkImageMediaOverride = mkOverride 60;
  mkForce = mkOverride 50;
  mkVMOverride = mkOverride 10;

  mkOrder = priority: content: { _type = "order"; inherit priority content; };
  mkBefore = mkOrder 500;
  defaultOrderPriority = 1000;
  mkAfter = mkOrder 1500;
}
