module org.example.consumer {
  requires org.graupel.api;
  requires org.graalvm.polyglot;

  opens org.example.consumer to
      org.graupel.api;
}
