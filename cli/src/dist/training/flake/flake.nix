{
  inputs.part.url = "path:./part";
  outputs = { part, ... }: { inherit (part) answer; };
}
