-- The report's style sheet, for screens of any width and for paper.
return [[
body { font: 15px/1.45 Helvetica, Arial, sans-serif; color: #222; background: #fff;
  max-width: 1100px; margin: 0 auto; padding: 12px 16px 40px; }
h1, p, li, figcaption { overflow-wrap: anywhere; }
h1 { font-size: 1.6em; margin-bottom: .2em; }
h2 { font-size: 1.2em; margin-top: 1.8em; border-bottom: 1px solid #ccc; break-after: avoid; }
.note { border: 2px solid #D55E00; padding: 8px 12px; font-weight: bold; }
.scroll { overflow-x: auto; margin: 12px 0; }
table { border-collapse: collapse; font-size: 13px; font-variant-numeric: tabular-nums; }
th, td { padding: 4px 8px; text-align: left; vertical-align: top; }
thead th { border-bottom: 2px solid #555; vertical-align: bottom; }
tbody th { min-width: 5em; }
tbody, tr { break-inside: avoid; }
tbody { border-top: 1px solid #ddd; }
td.number { white-space: nowrap; }
small { display: block; color: #555; font-weight: normal; }
.failed { background: #fbe3d4; font-weight: bold; }
code { font-size: 11px; overflow-wrap: anywhere; }
figure { margin: 28px 0; }
figcaption, .legend { break-after: avoid; }
.legend { list-style: none; display: flex; flex-wrap: wrap; gap: 2px 16px; margin: 8px 0; padding: 0; font-size: 13px; }
.legend svg { vertical-align: middle; }
.panels svg { max-width: 100%; height: auto; vertical-align: top; break-inside: avoid; }
@page { size: landscape; margin: 12mm; }
@media print {
  body { max-width: none; padding: 0; font-size: 12px; print-color-adjust: exact; -webkit-print-color-adjust: exact; }
  .scroll { overflow: visible; }
  table { font-size: 10px; }
  .panels svg { width: 32%; max-height: 165mm; }
}
]]
