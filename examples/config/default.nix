{ replicas }:
{
  name = "shop";
  logLevel = "warn";
  servers = builtins.genList (n: {
    host = "web${toString n}";
    port = 8080 + n;
  }) replicas;
}
