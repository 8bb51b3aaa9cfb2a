<div class="note note-warn stale" role="alert">This is no longer up to date: the server does not answer, or your session has ended.</div>
