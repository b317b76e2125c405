with import <graupel> { };
{
  server = {
    host = "localhost";
    port = 8000 + 80;
  };
  greeting = runCommand "greeting" { } "printf Hello > $out";
}
