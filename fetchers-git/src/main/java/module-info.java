import org.jspecify.annotations.NullMarked;

/** The fetcher for Git. */
@NullMarked
module org.graupel.fetchers.git {
  requires static org.jspecify;
  requires org.eclipse.jgit;
  requires org.graupel.fetchers;

  provides org.graupel.fetchers.TypeFetcher with
      org.graupel.fetchers.git.GitFetcher;
}
