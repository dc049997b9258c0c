//! Functions, procedures, global rules and their statements.

use super::Parser;
use crate::ast::{Algorithm, Expr, Increment, Repeat, Rule, Statement, Variable};
use crate::error::Result;
use crate::lexer::{Kind, symbol};
use crate::names::{Name, keyword::*};

impl Parser<'_> {
    pub(super) fn function(&mut self) -> Result<Algorithm> {
        let parameters = self.parameters()?;
        self.expect(":")?;
        let result = Some(self.ty()?);
        let algorithm = Algorithm {
            parameters,
            result,
            ..self.algorithm(&[END_FUNCTION])?
        };
        self.close(END_FUNCTION)?;
        Ok(algorithm)
    }

    pub(super) fn procedure(&mut self) -> Result<Algorithm> {
        let parameters = self.parameters()?;
        let algorithm = Algorithm {
            parameters,
            ..self.algorithm(&[END_PROCEDURE])?
        };
        self.close(END_PROCEDURE)?;
        Ok(algorithm)
    }

    pub(super) fn rule(&mut self) -> Result<Rule> {
        self.expect(FOR)?;
        let entities = self.parenthesized(Self::ident)?;
        let algorithm = self.algorithm(&[WHERE, END_RULE])?;
        Ok(Rule {
            entities,
            algorithm,
            clauses: self.clauses_until(END_RULE)?,
        })
    }

    fn parameters(&mut self) -> Result<Vec<Variable>> {
        if !self.eat("(") {
            return Ok(Vec::new());
        }
        let parameters = self.separated(";", Self::variable)?;
        self.expect(")")?;
        Ok(parameters)
    }

    fn variable(&mut self) -> Result<Variable> {
        let is_var = self.eat(VAR);
        let names = self.separated(",", Self::ident)?;
        self.expect(":")?;
        Ok(Variable {
            names,
            ty: self.ty()?,
            initial: None,
            is_var,
        })
    }

    /// From the `;` that ends the heading up to one of `ends`.
    fn algorithm(&mut self, ends: &[Name]) -> Result<Algorithm> {
        self.expect(";")?;
        let declarations = self.declarations()?;
        let mut locals = Vec::new();
        if self.eat(LOCAL) {
            while self.is_ident() {
                let variable = self.variable()?;
                locals.push(Variable {
                    initial: self.after(":=", Self::expression)?,
                    ..variable
                });
                self.expect(";")?;
            }
            self.close(END_LOCAL)?;
        }
        let statements = self.statements(ends)?;
        Ok(Algorithm {
            declarations,
            locals,
            statements,
            ..Algorithm::default()
        })
    }

    fn statements(&mut self, ends: &[Name]) -> Result<Vec<Statement>> {
        let mut statements = Vec::new();
        while !ends.iter().any(|&end| self.is(end)) {
            statements.push(self.statement()?);
        }
        Ok(statements)
    }

    fn block(&mut self, end: Name) -> Result<Vec<Statement>> {
        let statements = self.statements(&[end])?;
        self.at += 1;
        Ok(statements)
    }

    fn statement(&mut self) -> Result<Statement> {
        let rest: fn(&mut Self) -> Result<Statement> = match self.peek(0).kind {
            Kind::Word(ALIAS) => Self::alias,
            Kind::Word(BEGIN) => |parser| parser.block(END).map(Statement::Compound),
            Kind::Word(CASE) => Self::case,
            Kind::Word(ESCAPE) => |_| Ok(Statement::Escape),
            Kind::Word(IF) => Self::conditional,
            Kind::Word(REPEAT) => Self::repeat,
            Kind::Word(RETURN) if self.peek(1).kind == symbol(";") => {
                |_| Ok(Statement::Return(None))
            }
            Kind::Word(RETURN) => |parser| Ok(Statement::Return(Some(parser.expression()?))),
            Kind::Word(SKIP) => |_| Ok(Statement::Skip),
            _ if self.eat(";") => return Ok(Statement::Compound(Vec::new())),
            _ if self.is_ident() => return self.assignment_or_call(),
            _ => return Err(self.expected("a statement")),
        };
        self.at += 1;
        let statement = self.nested(rest)?;
        self.expect(";")?;
        Ok(statement)
    }

    fn assignment_or_call(&mut self) -> Result<Statement> {
        let name = self.ident()?;
        let statement = if self.is("(") || self.is(";") {
            let arguments = self.after("(", Self::arguments)?.unwrap_or_default();
            Statement::Call {
                procedure: name,
                arguments,
            }
        } else {
            let target = self.qualified(Expr::Name(name))?;
            self.expect(":=")?;
            Statement::Assign {
                target,
                value: self.expression()?,
            }
        };
        self.expect(";")?;
        Ok(statement)
    }

    fn alias(&mut self) -> Result<Statement> {
        let name = self.ident()?;
        self.expect(FOR)?;
        let target = self.expression()?;
        self.expect(";")?;
        Ok(Statement::Alias {
            name,
            target,
            body: self.block(END_ALIAS)?,
        })
    }

    fn case(&mut self) -> Result<Statement> {
        let selector = self.expression()?;
        self.expect(OF)?;
        let mut arms = Vec::new();
        while !self.is(OTHERWISE) && !self.is(END_CASE) {
            let labels = self.separated(",", Self::expression)?;
            self.expect(":")?;
            arms.push((labels, self.statement()?));
        }
        let otherwise = self.after(OTHERWISE, |parser| {
            parser.expect(":")?;
            parser.statement().map(Box::new)
        })?;
        self.expect(END_CASE)?;
        Ok(Statement::Case {
            selector,
            arms,
            otherwise,
        })
    }

    fn conditional(&mut self) -> Result<Statement> {
        let condition = self.expression()?;
        self.expect(THEN)?;
        let then = self.statements(&[ELSE, END_IF])?;
        self.eat(ELSE);
        Ok(Statement::If {
            condition,
            then,
            otherwise: self.block(END_IF)?,
        })
    }

    fn repeat(&mut self) -> Result<Statement> {
        let increment = if self.is_ident() {
            Some(self.increment()?)
        } else {
            None
        };
        let while_ = self.after(WHILE, Self::expression)?;
        let until = self.after(UNTIL, Self::expression)?;
        self.expect(";")?;
        let body = self.block(END_REPEAT)?;
        Ok(Statement::Repeat(Box::new(Repeat {
            increment,
            while_,
            until,
            body,
        })))
    }

    fn increment(&mut self) -> Result<Increment> {
        let variable = self.ident()?;
        self.expect(":=")?;
        let from = self.expression()?;
        self.expect(TO)?;
        Ok(Increment {
            variable,
            from,
            to: self.expression()?,
            by: self.after(BY, Self::expression)?,
        })
    }
}
