/** A member's request about the December 2018 150 put. */
export const request = (
  attributes = 'ReqID="R1" TxnTyp="2" Actn="1"',
  quantity = '<Qty Typ="EX" Long="4"/>',
) => `
<PosMntReq ${attributes} BizDt="2018-11-23" TxnTm="2018-11-23T23:00:00">
  <Pty ID="CBT" R="21"/><Pty ID="A" R="4"/><Pty ID="house" R="38"><Sub ID="2" Typ="26"/></Pty>
  <Instrmt ID="XCW" MMY="201812" PutCall="0" StrkPx="150"/>${quantity}
</PosMntReq>`;

export const fixml = (...messages) =>
  `<FIXML xmlns="http://www.fixprotocol.org/FIXML-5-0-SP2">${messages.join('')}</FIXML>`;
