;;; Emacs's part of clients.test.mjs.  -*- lexical-binding: t -*-

(defun vgram-test-wait-for (what condition)
  (let ((deadline (+ (float-time) 60)))
    (while (not (funcall condition))
      (when (> (float-time) deadline) (error "There never came %s" what))
      (accept-process-output nil 0.05))))

(defun vgram-test-write-marks (count)
  (vgram-test-wait-for (format "%d diagnostics" count)
                       ;; In a batch there is no idle time, in which Flymake would start by itself.
                       (lambda () (flymake-start) (= (length (flymake-diagnostics)) count)))
  (let ((marks (mapcar (lambda (mark)
                         (buffer-substring-no-properties (flymake-diagnostic-beg mark) (flymake-diagnostic-end mark)))
                       (flymake-diagnostics))))
    (write-region (concat (mapconcat #'identity (sort marks #'string<) " ") "\n") nil "marks" 'append)))

(find-file "test.vgram")
;; `eglot-ensure' connects after the current command.
(run-hooks 'post-command-hook)
(vgram-test-write-marks 2)
(write-region "a" nil "picture.txt")
(vgram-test-write-marks 1)
(find-file "chart.mmd")
(run-hooks 'post-command-hook)
(vgram-test-write-marks 1)

;; Emacs 28 kills any server straight after it has sent `exit', and logs status 9.
;; Hold that back, to see how the server ends by itself.
(advice-add 'jsonrpc-shutdown :before
            (lambda (server &rest _)
              (vgram-test-wait-for "the end of the server" (lambda () (not (jsonrpc-running-p server))))))
(eglot-shutdown (eglot-current-server) nil 60)
