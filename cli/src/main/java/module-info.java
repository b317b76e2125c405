import org.jspecify.annotations.NullMarked;

/** The commands, as a client of the public API. */
@NullMarked
module org.graupel.cli {
  requires static org.jspecify;
  requires org.graupel.api;
}
