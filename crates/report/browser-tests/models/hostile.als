-- Names that JavaScript objects already have, and strings that are markup.
one sig constructor { toString: set String, hasOwnProperty: one constructor }
run valueOf {
  constructor.toString = "</script><img src=x onerror=alert(1)>" + "<!--<script>" + "&lt;b&gt;"
}
